"""Market files, saved fits and the bundled data."""
