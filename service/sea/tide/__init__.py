"""The tide: predicted from constants, fitted to a record, and corrected by the gauge."""
