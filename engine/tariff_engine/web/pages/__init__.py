"""Each page is a function from a Scene to a Reply. It knows nothing of Flask, so it can run in another process."""
