"""Where data comes from: agencies and other addresses, a folder, and AIS streams."""
