"""The outputs that the lateral and group families share."""

from dataclasses import replace

from stochpile.methods.declaration import Output

HEAD_DEFLECTION = Output("head_deflection", "m", "Head deflection", signed=True, role="movement")
GROUND_DEFLECTION = Output("ground_deflection", "m", "Ground-line deflection", signed=True, role="movement")
HEAD_ROTATION = Output("head_rotation", "rad", "Head rotation", signed=True, role="movement")
MAX_MOMENT = Output("max_moment", "kN·m", "Largest moment", scaled=True, role="effect")
MAX_SHEAR = Output("max_shear", "kN", "Largest shear", scaled=True, role="effect", gives_way=True)
# It repeats the load unless a movement is imposed, so a resistance factor on it would lighten the load.
HEAD_LOAD = Output("head_load", "kN", "Head load", unsafe="low", scaled=True, role="effect", of="lateral")
CAPACITY = Output("capacity", "kN", "Capacity", unsafe="low", scaled=True, role="resistance", of="lateral")
AXIAL_CAPACITY = replace(CAPACITY, of="axial")
BEARING_CAPACITY = replace(CAPACITY, of="bearing")
GROUP_FACTOR = Output("group_factor", "1", "Group factor", unsafe="low")
SETTLEMENT = Output("settlement", "m", "Settlement", signed=True, role="movement")

RESPONSE = (HEAD_DEFLECTION, GROUND_DEFLECTION, HEAD_ROTATION, MAX_MOMENT, HEAD_LOAD)

# Signs: rotation is −dy/dz; a positive head load gives positive shear at the head and positive moment
# below it; the soil's reaction has the sign of the deflection that it resists.
PROFILES = (
    Output("deflection", "m", "Deflection", along="depth", role="movement"),
    Output("rotation", "rad", "Rotation", along="depth", role="movement"),
    Output("moment", "kN·m", "Bending moment", along="depth", scaled=True, role="effect"),
    Output("shear", "kN", "Shear force", along="depth", scaled=True, role="effect"),
    Output("soil_reaction", "kN/m", "Soil reaction", along="depth", scaled=True, role="effect"),
)

PILE_SHEAR = Output("pile_shear", "kN", "Shear in each pile", along="pile", scaled=True, role="effect")
PILE_AXIAL = Output("pile_axial", "kN", "Axial force in each pile", along="pile", role="effect", of="axial")
PILE_MOMENT = Output(
    "pile_moment", "kN·m", "Largest moment in each pile", along="pile", scaled=True, role="effect"
)
