"""SVG, PDF and PNG export."""
