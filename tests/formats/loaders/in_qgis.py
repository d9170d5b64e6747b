"""Import style files into QGIS, and print 256 colours of each ramp. Run by QGIS's Python."""

import json
import sys

from qgis.core import QgsApplication, QgsStyle

application = QgsApplication([], False)
application.initQgis()
style = QgsStyle()
style.createMemoryDatabase()
for path in sys.argv[1:]:
    assert style.importXml(path), style.errorString()
ramps = {name: style.colorRamp(name) for name in style.colorRampNames()}
colors = {name: [ramp.color(i / 255).getRgbF() for i in range(256)] for name, ramp in ramps.items()}
print("RESULT", json.dumps(colors), flush=True)
