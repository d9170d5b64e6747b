"""
A correlation matrix
====================

These are the correlations among the properties of 392 cars. They have both signs, so the scale is
centred on zero.
"""

import matplotlib.pyplot as plt
import pandas as pd
from vega_datasets import local_data

import cetmaps

cars = pd.read_json(local_data.cars.filepath).dropna()
names = {"Miles_per_Gallon": "Economy", "Weight_in_lbs": "Weight"}
matrix = cars.rename(columns=names).corr(numeric_only=True)

fig, ax = plt.subplots(figsize=(3.5, 2.9), layout="compressed")
image = ax.imshow(matrix, **cetmaps.auto_colors(matrix))
ax.set_xticks(range(len(matrix)), matrix.columns, rotation=90)
ax.set_yticks(range(len(matrix)), matrix.index)
fig.colorbar(image, label="Correlation")
