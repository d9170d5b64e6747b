"""
Equalising hot
==============

`hot` takes equal steps in RGB, so its steps in lightness are large in the orange, and tiny between
yellow and white. `equalize` adds up the steps in lightness, and samples the map at equal intervals
of that sum.
"""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.cbook import get_sample_data

import cetmaps

cetmaps.plot.equalization("hot")

# %%
# In an MRI slice, `hot` flattens the bright tissue into a glare of yellow.

with get_sample_data("s1045.ima.gz") as file:
    mri = np.frombuffer(file.read(), ">u2").reshape(256, 256)[20:220, 25:225]

fig, axes = plt.subplots(1, 2, figsize=(8, 3.5), layout="constrained")
for ax, cmap in zip(axes, ["hot", cetmaps.equalize("hot")], strict=True):
    image = ax.imshow(mri, cmap=cmap)
    fig.colorbar(image, label="signal")
    ax.set(title=image.cmap.name, xticks=[], yticks=[])
