"""Reading and writing annotations: features, anchors and repeats."""
