"""Files in and out. A file gives the right values, or a message that names the cause and the line."""
