"""Every published figure is measured here. One module an area, listing its `PARTS`."""
