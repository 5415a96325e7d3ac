"""The laboratory of lesson 11. It is next door, in `heatlab_measure`."""
