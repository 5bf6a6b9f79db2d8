"""Reads a 3MF file with lib3mf in strict mode, and prints what it finds as JSON."""

import json
import sys

import lib3mf

model = lib3mf.get_wrapper().CreateModel()
reader = model.QueryReader("3mf")
reader.SetStrictModeActive(True)
reader.ReadFromFile(sys.argv[1])

objects = []
meshes = model.GetMeshObjects()
while meshes.MoveNext():
    mesh = meshes.GetCurrentMeshObject()
    objects.append({"name": mesh.GetName(), "sound": mesh.IsManifoldAndOriented()})

found = {"warnings": reader.GetWarningCount(), "thumbnail": model.HasPackageThumbnailAttachment()}
print(json.dumps({**found, "objects": objects}))
