"""Maximum-likelihood trees: substitution models, the search, model choice and branch supports."""
