"""Decide what a field is, and give it a map, a norm and a key. Nothing here knows of axes.

A guess may make a figure plainer, but never false. So the evidence counts in this order: what the
caller says, what the values show, what the data declares, and last what it is called. A name only
chooses among figures that are all true.

`colors.choose_colors` is the one decision. `auto_colors` offers it to any plot, and
`figures.choose_panels` adds the shading and the fading for our own figures.
"""
