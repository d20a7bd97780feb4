"""What every other layer stands on: arrays, labels, text, files and the data packages."""
