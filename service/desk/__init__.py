"""What the routes and the commands both call: a document goes in, and a document comes out."""
