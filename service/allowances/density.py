"""Sinkage in lighter water."""

from service.allowances.elementary import Real, larger


def density_allowance_m(
    draught_m: float, block: float, waterplane: float, read_in_kg_m3: float, site_kg_m3: Real
) -> Real:
    """T (Cb/Cw)(ρ_read/ρ_site − 1). Denser water gives no credit."""
    return draught_m * block / waterplane * larger(read_in_kg_m3 / site_kg_m3 - 1, 0.0)
