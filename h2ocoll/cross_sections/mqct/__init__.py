"""The output of the MQCT scattering program, as one cross-section table."""
