<?xml version="1.0" encoding="UTF-8"?>
<building version="1" origin="500 200 km" base="-1 m">
  <description>Two towers on a podium, with a canopy. It uses every element of the format.</description>
  <settings walls="panels" wall_edges="continuous" frames="space" rigid_joints="true" shear_deformation="true"
            p_delta="true" member_curvature="auto" modes="2"/>
  <stiffness beams="0.5" columns="0.8" walls="0.8"/>

  <material id="C30" name="Concreto fck 30" kind="concrete" modulus="27 GPa" poisson="0.2" unit_weight="2.5 tf/m3"
            strength="30 MPa" expansion="1e-5 /K"/>
  <material id="S355" kind="steel" modulus="29000 ksi" shear_modulus="77 GPa" unit_weight="490 pcf"/>
  <rectangle id="column" width="40 cm" depth="60 cm"/>
  <rectangle id="beam" width="25 cm" depth="60 cm" inertia_y_factor="1.4" torsion_factor="0.2" shear_factor="0.8"/>
  <circle id="round" diameter="500 mm"/>
  <section id="tube" name="SHS 200x10" area="76 cm2" inertia_y="4585 cm4" inertia_z="4585 cm4"
           torsion_constant="6859 cm4" shear_area_y="38 cm2" shear_area_z="38 cm2"
           outline="-100 -100; 100 -100; 100 100; -100 100 mm">
    <hole outline="-90 -90; 90 -90; 90 90; -90 90 mm"/>
  </section>

  <grid x="0 6 12 18 m" y="0 6 m"/>
  <point id="L" at="22 0 m" top="19 0 m"/>
  <point id="M" at="3 0 m"/>
  <point id="N" at="3 6 m"/>
  <point id="K1" at="13 2 m"/>
  <point id="K2" at="13 4 m"/>
  <point id="K3" at="16 4 m"/>
  <point id="K4" at="16 2 m"/>
  <point id="K5" at="14.5 4 m"/>
  <point id="K6" at="14.5 6 m"/>

  <storeys height="4 m"/>
  <storeys count="2" height="10 ft 6 in"/>
  <plan storeys="1" material="C30">
    <column at="A1 B1 C1 D1 A2 B2 C2 D2" section="column" rigid_ends="0 30 cm"/>
    <column at="L" section="round" individual="true"/>
    <frame id="South" through="A1 D1" bays="3">
      <beams section="beam" rigid_ends="30 cm"/>
      <beams bays="2" section="beam" pinned="both"/>
      <diagonals bays="1" section="tube" material="S355" pattern="chevron" pinned="both"/>
    </frame>
    <frame id="North" through="A2 B2 C2 D2" like="South"/>
    <beam id="cross" through="A1 A2" section="beam"/>
    <beam id="cross" through="D2 D1 L" section="beam"/>
    <beam id="joist" through="M N" section="beam" shear_deformation="false">
      <start ry="20000 kN*m/rad"/>
      <end ry="free" offset="0 0 -10 cm"/>
    </beam>
    <beam id="link" through="K5 K6" section="beam"/>
    <brace id="tie" from="A1" to="A2" section="tube" material="S355"/>
    <core id="Lift" through="K1 K2 K3 K4" thickness="20 cm"/>
    <beam through="K1 K4" section="beam" role="coupling_beam"/>
    <slab id="deck" through="A1 D1 D2 A2" thickness="15 cm" added_weight="1 kPa">
      <hole outline="13 2; 16 2; 16 4; 13 4 m"/>
      <part outline="19 0; 21 0; 19 2 m"/>
    </slab>
    <weight from="7 3 m" to="11 3 m" total="24 kN"/>
  </plan>
  <plan storeys="2-top" tower="A" material="C30">
    <frame id="A-south" through="A1 B1">
      <columns section="round" rigid_ends="20 cm" axially_rigid="true"/>
      <beams section="beam"/>
    </frame>
    <frame id="A-north" through="A2 B2" like="A-south"/>
    <frame id="A-west" through="A1 A2" like="A-south"/>
    <wall id="gable" through="B1 B2" thickness="15 cm" shear_factor="0.8"/>
    <slab id="deck" outline="0 0; 6 0; 6 6; 0 6 m" thickness="12 cm"/>
  </plan>
  <plan storeys="2 3" tower="B" material="C30">
    <column at="C1 D1 C2 D2" section="column" angle="30 deg"/>
    <column at="L" section="round"/>
    <beam through="L D1 C1 C2 D2 D1" section="beam"/>
    <core id="Lift" through="K1 K2 K3 K4" thickness="15 cm"/>
    <slab through="C1 D1 D2 C2" thickness="12 cm"/>
  </plan>

  <floor id="canopy" name="Canopy" level="2 m" outline="-8 0; -4 0; -4 2; -8 2 m"/>
  <joint id="J1" at="-4 0 -1 m"/>
  <joint id="J2" at="-4 0 2 m" floor="canopy"/>
  <joint id="J3" at="-8 0 -1 m"/>
  <joint id="J4" at="-8 2 -1 m"/>
  <joint id="J5" at="-8 0 2 m" floor="canopy"/>
  <joint id="J6" at="-8 2 2 m" floor="canopy"/>
  <joint id="J7" at="-8 1 2 m" floor="canopy"/>
  <bar id="post" role="column" from="J1" to="J2" section="tube" material="S355" z_axis="0 1 0" frames="Porch"
       axial_length="2.8 m" weight_factor="1.1" name="Poste nº 1" guids="0YvctVUKr0kugbFTf53O9L"/>
  <bar id="rafter" role="beam" from="J2" to="J5" section="tube" material="S355" frames="Porch"/>
  <bar role="beam" from="J2" to="J7" section="tube" material="S355"/>
  <bar role="brace" from="J2" to="A1@1" section="tube" material="S355" pinned="end"/>
  <panel id="screen" bottom="J3 J4" top="J5 J6" on_top="J7" thickness="20 cm" material="C30" clear_share="0.9"/>
  <slab id="lid" floor="canopy" outline="-8 0; -4 0; -8 2 m" thickness="8 cm" material="C30"/>
  <weight floor="canopy" from="-6 0 m" total="2 kN"/>
  <support at="J1 J3 J4"/>
  <support at="L" kind="pinned" uz="400000 kN/m" rz="rigid"/>
  <foundation kind="pad" outline="-1 -1; 1 -1; 1 1; -1 1 m" bottom="-1.6 m" top="-1 m" supports="A1"/>
  <envelope ground_level="0 m">
    <block corners="0 0 9.4; 6 0 9.4; 3 0 11 m"/>
  </envelope>

  <case name="G" kind="permanent" self_weight="true" floor_load="1.5 kN/m²">
    <line_load on="South North:3 rafter" fz="-4 kN/m"/>
    <line_load on="joist" fz="0 -6 kN/m" from="1 m" to="75 %"/>
    <point_load on="cross:1" at="2 m" fz="-10 kN" mx="1 kN*m"/>
    <slab_load on="deck lid" storeys="1-2" pressure="20 psf"/>
  </case>
  <case name="Vento 0°" kind="wind">
    <floor_force storeys="1-top" fx="20 kN" mz="5 kN*m"/>
    <floor_force floors="3.B canopy" fy="8 kN" at="10 3 m"/>
    <joint_force at="A1 J2 D2@top" storeys="2" fy="3 kN"/>
    <line_load on="A2" fx="1 kN/m"/>
  </case>
  <case name="Imposed" kind="variable">
    <settlement at="B1 J1" uz="-5 mm" ry="0.001 rad"/>
    <temperature on="South:columns gable screen" change="15 °C"/>
    <temperature on="post" gradient_z="20 K/m"/>
  </case>
  <combination name="G + Vento">
    <use case="G" factor="1.4"/>
    <use case="Vento 0°" factor="-0.84"/>
  </combination>
  <combination name="G + Imposed">
    <use case="G"/>
    <use case="Imposed"/>
  </combination>
  <mass>
    <use case="G"/>
  </mass>

  <idealization file="porch.ifc">
    <warning code="no-slab" guids="0YvctVUKr0kugbFTf53O9L">The model has no slab on 1 floor.</warning>
    <assumption>The canopy is steel.</assumption>
    <applied key="model.snap" value="0.2"/>
    <element guid="0YvctVUKr0kugbFTf53O9L" class="IfcColumn" name="Poste nº 1" fate="structure"/>
    <element guid="1YvctVUKr0kugbFTf53O9L" class="IfcColumn" fate="structure" merged="true"/>
    <element guid="2YvctVUKr0kugbFTf53O9L" class="IfcWall" fate="ignored" reason="it has no body"/>
  </idealization>
</building>
