"""The toolkit behind every panel. It knows no lesson; `chaoslab.panels` has its public names."""
