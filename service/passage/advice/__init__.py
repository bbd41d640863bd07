"""What a plan tells her besides the windows."""
