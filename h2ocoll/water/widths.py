"""Measured self-broadening of water's lines: the one laboratory test of the rates."""

WIDTH_TEMPERATURE_K = 296.0
WIDTH_SOURCE = (
    "Rosenkranz's line list of 2020, from measurements by Koshelev, Tretyakov, Golubiatnikov, "
    "Colmont, Podobedov and their co-workers"
)

#: Upper level, lower level, frequency in GHz, and half width in GHz/bar.
MEASURED_WIDTHS = (
    ("6_1_6", "5_2_3", 22.235, 13.63),
    ("3_1_3", "2_2_0", 183.310, 15.01),
    ("5_1_5", "4_2_2", 325.153, 13.95),
    ("4_1_4", "3_2_1", 380.197, 14.40),
    ("4_2_3", "3_3_0", 448.001, 13.01),
    ("5_3_3", "4_4_0", 474.689, 11.24),
    ("6_2_4", "7_1_7", 488.490, 13.58),
    ("1_1_0", "1_0_1", 556.936, 14.24),
    ("5_3_2", "4_4_1", 620.701, 11.94),
    ("2_1_1", "2_0_2", 752.033, 13.58),
    ("4_2_2", "3_3_1", 916.172, 13.55),
)
