"""`keelroom serve --demo`: a made-up sea and made-up traffic, around the present time."""
