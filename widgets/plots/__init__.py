"""Pictures that zoom and export alike: their view, window, lines and text, and the heat map."""
