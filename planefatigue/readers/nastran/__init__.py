"""The files of a Nastran model: its bulk data, its results, and a frame that is taken from them."""
