"""Trees, tanglegrams and distance heat maps, on screen and as figures."""
