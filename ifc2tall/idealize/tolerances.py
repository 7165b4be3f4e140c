"""Thresholds that several rules of idealization share. A threshold of one rule stands beside that rule.

None lies on a round dimension, which buildings are full of: there, a millimetre would decide which way a rule goes.
"""

import math

# Lengths that differ by less than this are equal. Exporters round coordinates, and modellers miss by a millimetre.
MODELLING_ERROR_M = 0.0032

# Solids this close bear on each other, with a plate or a weld between them at most.
MAX_CONTACT_GAP_M = 0.0227

# Heights closer than this are one level.
LEVEL_TOLERANCE_M = 0.507

# A member that arrives this near an existing joint uses it, which avoids very short bars.
JOINT_TOLERANCE_M = 0.157

# Joints closer than this along a member are at one place.
MIN_JOINT_SPACING_M = 0.0173

# The end of a brace or a sloping column is moved this far onto a wall's joint. A rigid arm leads to one further off.
MAX_BRACE_SHIFT_M = LEVEL_TOLERANCE_M

# Members at an angle with a smaller sine run along each other. At a larger one they cross.
PARALLEL_SINE = math.sin(math.radians(20.7))

# Anything lower than this cannot reach from one floor to the next.
MIN_STOREY_HEIGHT_M = 1.993

# A thin solid that is broader than this is a wall or a slab, not a bar.
MAX_BAR_BREADTH_M = 2.407

# A slab with a smaller slope has its top at one elevation.
LEVEL_SLAB_SLOPE_RAD = 1e-3

# A separate part of a floor counts as a block of the building only above this area, and this share of the floor.
MIN_BLOCK_AREA_M2 = 40.3
MIN_BLOCK_SHARE = 0.153
