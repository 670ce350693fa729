"""The pipeline of chapter 2. cairo finds the coverage, and numpy does what cairo cannot."""
