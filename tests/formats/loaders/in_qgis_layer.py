"""Style a raster in QGIS, and print the colours of its first row. Run by QGIS's Python."""

import json
import sys

from qgis.core import QgsApplication, QgsRasterLayer
from qgis.PyQt.QtGui import QColor

application = QgsApplication([], False)
application.initQgis()
layer = QgsRasterLayer(sys.argv[1])
message, loaded = layer.loadNamedStyle(sys.argv[2])
assert loaded, message
block = layer.renderer().block(1, layer.extent(), layer.width(), layer.height())
colors = [QColor(block.color(0, column)).getRgb()[:3] for column in range(layer.width())]
print("RESULT", json.dumps(colors), flush=True)
