"""The job's tables [model] and [materials]: how the building is idealized."""

from typing import Annotated, Literal

from pydantic import Field, StrictBool

from ifc2tall.job.fields import Length, Modulus, Name, Number, Snap, Table, UnitWeight


class ModelSpec(Table):
    """The idealization. Lists hold IFC classes, GUIDs or name patterns."""

    view: Literal["auto", "analytical", "physical"] = Field(
        default="auto", description='the file\'s analysis model if it has one; or "analytical", "physical"'
    )
    rigid_joints: StrictBool = Field(default=True, description="false: centre lines from node to node")
    shear_deformation: StrictBool = Field(default=True, description="false: members only bend and stretch")
    slab_strips: StrictBool = Field(default=True, description="false: slabs are only rigid floors and load")
    walls: Literal["panels", "vlasov"] = Field(default="panels", description='or "vlasov": cores as thin-walled bars')
    wall_edges: Literal["continuous", "corners"] = Field(
        default="continuous", description='or "corners": panels meet at the floors only, as in Yagui\'s method'
    )
    frames: Literal["space", "plane"] = Field(default="space", description='or "plane": no stiffness across a frame')
    exclude: tuple[Name, ...] = Field(default=(), description="elements that give neither stiffness nor weight")
    include: tuple[Name, ...] = Field(default=(), description="elements that bear load, whatever the file says")
    load_only: tuple[Name, ...] = Field(default=(), description="elements that weigh but give no stiffness")
    pinned: tuple[Name, ...] = Field(default=(), description="members that are pinned at both ends")
    base_level: Length | None = Field(
        default=None, description="the level of the supports; by default found from the model"
    )
    snap: Snap = Field(default=0.15, description="members this close to each other are joined")
    steel_joints: Literal["rigid", "pinned"] = Field(
        default="rigid", description='the ends of steel beams: or "pinned"'
    )
    supports: Literal["fixed", "pinned"] = Field(default="fixed", description='or "pinned"')


class MaterialSpec(Table):
    """For a kind of material, fills in what the file does not say. For a name in the file, overrides the file."""

    kind: Literal["concrete", "steel", "masonry", "timber", "other"] | None = Field(
        default=None, description='what a named or unknown material is; "other" bears no load'
    )
    modulus: Modulus | None = None
    poisson: Annotated[Number, Field(ge=0, lt=0.5)] | None = None
    unit_weight: UnitWeight | None = None
    strength: Modulus | None = Field(default=None, description="fck or fy")
