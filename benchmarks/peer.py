"""Count with FeynGraph, on all cores: peer.py MODEL PROCESS LOOPS."""

import os
import sys

import feyngraph

path, process, loops = sys.argv[1:]
read = feyngraph.Model.from_ufo if os.path.isdir(path) else feyngraph.Model.from_qgraf
incoming, outgoing = (side.split() for side in process.split(">"))
print(feyngraph.DiagramGenerator(incoming, outgoing, int(loops), read(path)).count())
