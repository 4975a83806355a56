"""The descriptors of a structure, by name. Each pattern matches one atom per group."""

_AMINE = "NX3;+0;!$(N-[#6,S,P]=[O,S,N]);!$(N-a);!$(N-[#7,#8]);!$(N-C=C)"
GROUPS = {
    "carboxyl": "[OX2H1;$(O-[CX3]=O)]",
    "phosphate": "[P;$(P(=O)[OX2H1,O-])]",
    "phosphate_acid": "[OX2H1;$(O-P=O)]",
    "sulfate": "[S;$(S(=O)[OX2H1,O-])]",
    "primary_amine": f"[{_AMINE};H2]",
    "higher_amine": f"[{_AMINE};!H2]",
    "amino_acid": f"[{_AMINE};$(N-[CX4]-C(=O)[OH1])]",
    "cation": "[#7,#16;+;!$(*~[O-])]",
    "amidine": "[CX3;$(C(=[NX2;!$(N-C=O)])-[NX3]);!$(C-N-C=O);!$(C-N-a)]",
    "weak_base": "[#7X2;$(n1ccccc1),$(n1c[nX3][c;R1][c;R1]1),$([#7]~[#6]-[NH2]),$(N=C-N-C=O)]",
    "ring_nitrogen": "[n]",
    "aniline": "[NX3;$(N-a);!$(N-C=O);!$(N~O)]",
    "hydroxyl": "[OX2H1;$(O-[CX4])]",
    "phenol": "[OX2H1;$(O-c),$(O-C=C)]",
    "amide": "[OX1;$(O=[#6]~[#7])]",
    "ester": "[OX1;$(O=[#6]~[#8X2H0])]",
    "ether": "[OX2H0;$(O([#6])[#6]);!$(O-C=O)]",
    "carbonyl": "[OX1;$(O=[#6;!$([#6](=O)~[#7,#8,#16])])]",
    "sulfur": "[#16X2]",
    "halogen": "[F,Cl,Br,I]",
    "carbon": "[#6]",
    "apolar_carbon": "[#6;!$([#6]~[#7,#8])]",
    "aromatic_carbon": "[c]",
    "methyl": "[CH3;$(C-[#6])]",
    "hetero_methyl": "[CH3;!$(C-[#6])]",
    "chain": "[CH2;R0;$(C(-[CH2,CH3])-[CH2,CH1X3])]",
    "alkene": "[CX3;$(C=C)]",
    "activated_acid": "[OX2H1;$(O-C(=O)-C~[OX1,OX2H1])]",
}
DESCRIPTORS = ("logp", "polar_area", "heavy_atoms", "donors", "rings", *GROUPS)
