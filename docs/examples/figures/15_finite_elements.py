"""
A finite-element mesh
=====================

The example computes its own data: the twist of an L-shaped bar, by linear elements. Its shear
stress peaks at the inner corner. `auto_colors` takes values of any shape, and here there is one
for each triangle.
"""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.tri import Triangulation

import cetmaps

y, x = np.mgrid[-1:1:21j, -1:1:21j].reshape(2, -1)
triangles = Triangulation(x, y).triangles
triangles = triangles[np.minimum(x, y)[triangles].mean(axis=1) < 0]
corners = np.dstack([x[triangles], y[triangles], np.ones(triangles.shape)])
gradients = np.linalg.inv(corners)[:, :2]  # of each triangle's three shape functions

# All the triangles have the same area, which cancels out.
stiffness, load = np.zeros((x.size, x.size)), np.bincount(triangles.ravel(), minlength=x.size)
elements = gradients.swapaxes(1, 2) @ gradients
np.add.at(stiffness, (triangles[..., None], triangles[:, None]), elements)
inner, phi = (np.maximum(abs(x), abs(y)) < 0.99) & (np.minimum(x, y) < -0.01), np.zeros(x.size)
phi[inner] = np.linalg.solve(stiffness[inner][:, inner], 2 / 3 * load[inner])
stress = np.linalg.norm(gradients @ phi[triangles, None], axis=(1, 2))

fig, ax = plt.subplots(figsize=(3.5, 2.7), layout="constrained")
edges = {"edgecolors": "black", "linewidths": 0.15, "antialiased": True}
mesh = ax.tripcolor(x, y, triangles, stress, **edges, **cetmaps.auto_colors(stress))
ax.set(xlabel="x / a", ylabel="y / a", aspect="equal")
fig.colorbar(mesh, label="Shear stress / Gθa")
