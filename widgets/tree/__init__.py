"""Trees and tanglegrams, on screen and as figures."""
