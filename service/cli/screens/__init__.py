"""What `keelroom check`, `plan` and `ship` print: the answer within one screen, and the rest with --verbose."""
