"""Small input files, written for these tests: a Yukawa theory in each format."""

UFO = {
    "particles.py": """\
# -*- coding: utf-8 -*-
from __future__ import division
from object_library import all_particles, Particle
import parameters as Param

f = Particle(pdg_code = 1, name = 'f', antiname = "f~", spin = 2, texname = '\\psi', mass = Param.ZERO,)
f__tilde__ = f.anti()
h = Particle(25, 'h', 'h', 1, GoldstoneBoson = False)
j = Particle(pdg_code = 9, name = 'j', antiname = 'j', spin = 1, propagating = False)
f.counterterm = {(1,0,0): Param.ZERO}
""",
    "vertices.py": """\
import particles as P
import couplings as C
V_1 = Vertex(name = 'V_1', particles = [ P.f__tilde__, P.f, P.h, ],
             couplings = {(0,0):C.GC_1, (0,1):C.GC_2, (1,0):C.GC_3})
V_2 = Vertex(name = 'V_2', particles = [ P.h, P.f, P.f__tilde__ ], couplings = {(0,0):C.GC_2})
V_3 = Vertex(name = 'V_3', particles = [ P.h, P.h, P.h ], couplings = {(0,0):C.GC_4})
V_4 = Vertex(name = 'V_4', particles = [ P.j, P.h, P.h ], couplings = {(0,0):C.GC_1})
""",
    "couplings.py": """\
GC_1 = Coupling(name = 'GC_1', value = 'complex(0,1)*y', order = {'QED':1})
GC_2 = Coupling(name = 'GC_2', value = '-y/cmath.sqrt(2)', order = {"QED":1,})
GC_3 = Coupling(name = 'GC_3', value = 'twice(c)', order = {'NP':1, 'QED':-1})
GC_4 = Coupling(name = 'GC_4', value = 'lam*(cmath.sin(y)**2 + cmath.cos(y)**2) - 1', order = {'QED':1})
""",
    "parameters.py": """\
y = Parameter(name = 'y', nature = 'external', value = 0.3, lhablock = 'YUKAWA', lhacode = [ 1 ])
c = Parameter(name = 'c', nature = 'external', value = -1, lhablock = 'New', lhacode = [ 1, 2 ])
lam = Parameter(name = 'lam', nature = 'internal', value = '1 + re(c) if y else 0')
""",
    "function_library.py": "twice = Function(name = 'twice', arguments = ('z'), expression = '2*z')\n",
    "object_library.py": "print 'Python 2'\nraise SystemExit, 'never run'\n",
    "__init__.py": "raise SystemExit('never run')\n",
    "restrict_plain.dat": "BLOCK yukawa Q= 91.2\n  1 0.7D+00 # y\nBlock NEW\n  1 2 0e0\nDECAY 25 Auto\n",
}

MODEL = """\
% A Yukawa theory
[ model = 'It''s [a]; toy' ]
[ f, fbar, -1 ; mass = 'm', pair = ('+', -1) ]
[ h, h, +1 ]
* the vertices
[ fbar, f, h ; y = '+1' ]
[ h, h,
  h ; y = 0 ]
"""

CONTROL = """\
config = nolist ;
output = 'list.txt' ;
style = 'none.sty' ;
model = 'toy model' ;
% the process
in = f[p1], fbar[p2] ;
out = h, h ;
loops = 1 thru 0 ;
loop_momentum = k ;
options = onshell, notadpole ;
partition = 3^(2+) ;
true = iprop[ f, 1, 4 ] ;
false = vsum[ y, 3, 3 ] ;
"""


def write(folder, files):
    folder.mkdir(exist_ok=True)
    for name, text in files.items():
        (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return folder
