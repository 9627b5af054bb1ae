"""Qt views. They show a document and edit it, and know nothing of the window around them."""
