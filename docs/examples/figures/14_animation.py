"""
An animation with a fixed scale
===============================

The colours are chosen once, from all the frames, so a colour means the same warming in each decade.
It is the warming since the late 1800s in a Met Office climate model, under the A1B scenario.
"""

import iris_sample_data
import matplotlib.pyplot as plt
import xarray as xr
from matplotlib.animation import FuncAnimation

import cetmaps

air = xr.load_dataset(f"{iris_sample_data.path}/A1B_north_america.nc").air_temperature
warming = (air - air[:40].mean("time")).coarsen(time=10).mean()[14:]

colors = cetmaps.auto_colors(warming, center=0)
fig, ax = plt.subplots(figsize=(3.5, 2.5), layout="constrained")
mesh = ax.pcolormesh(air.longitude - 360, air.latitude, warming[-1], **colors)
ax.set(xlabel="Longitude (°E)", ylabel="Latitude (°N)", title="2090s")
fig.colorbar(mesh, label="Warming (K)")


def show(decade):
    mesh.set_array(decade)
    ax.set_title(f"{decade.time.item().year // 10}0s")


animation = FuncAnimation(fig, show, warming, interval=400)
