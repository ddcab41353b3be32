"""`verify`: the properties of a given lottery, and the least change that makes it iEF."""
