"""What all views share: the document, the theme, small controls and option forms."""
