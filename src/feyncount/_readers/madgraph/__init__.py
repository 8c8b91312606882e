"""MadGraph's process cards, and the banners, event files and scripts that hold them."""
