"""Import a preset file into ParaView, and print the named presets. Run by ParaView's Python."""

import json
import sys

from paraview import servermanager, simple

path, *names = sys.argv[1:]
assert simple.ImportPresets(path)
presets = servermanager.vtkSMTransferFunctionPresets.GetInstance()
texts = {
    presets.GetPresetName(i): presets.GetPresetAsString(i)
    for i in range(presets.GetNumberOfPresets())
}
result = {}
for number, name in enumerate(names):
    function = simple.GetColorTransferFunction(f"array{number}")
    assert function.ApplyPreset(name, False)
    function.Discretize = 0
    colors = function.GetClientSideObject()
    low, high = colors.GetRange()
    samples = [[0.0] * 3 for _ in range(256)]
    for i, sample in enumerate(samples):
        colors.GetColor(low + i / 255 * (high - low), sample)
    result[name] = {"colors": samples, "preset": texts[name]}
print("RESULT", json.dumps(result), flush=True)
