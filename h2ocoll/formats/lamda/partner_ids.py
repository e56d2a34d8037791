"""Water has no partner id of its own. Choose ones that reader programs will keep apart."""

from h2ocoll.audience import option
from h2ocoll.errors import DataError, RequestError
from h2ocoll.formats.lamda.model import ELECTRON_ID, HYDROGEN_IDS, PARTNER_NAMES

#: EMAA's convention, for para-H2O and ortho-H2O colliders.
SPLIT_IDS = (2, 3)

_BY_PREFERENCE = (1, 6, 5, 7, 4)


def choose_ids(
    kept: list[int], wanted: int | None, split: bool, electrons: bool
) -> tuple[int, ...]:
    """The ids of our blocks, beside the `kept` ids of a base file."""
    drop = option("drop_partners")
    if split and wanted is not None:
        raise RequestError(f"{option('split')} uses the ids 2 and 3. Drop {option('partner_id')}.")
    if wanted is not None and wanted not in PARTNER_NAMES:
        raise RequestError(f"Reader programs know no partner id {wanted}. Choose from 1 to 7.")
    if len(set(kept)) < len(kept) or not set(kept) <= set(PARTNER_NAMES):
        raise DataError(
            f"The base file has the partner ids {kept}, but readers need distinct ids from 1 to 7. "
            f"Correct them, or leave some out with {drop}."
        )
    if electrons and ELECTRON_ID in (*kept, wanted):
        other = (
            option("partner_id")
            if wanted == ELECTRON_ID
            else f"use {option('drop_partners', [ELECTRON_ID])}"
        )
        raise RequestError(
            f"Two blocks would have the electrons' id {ELECTRON_ID}, and RADEX would add them. "
            f"Drop {option('electrons')}, or {other}."
        )
    free = [i for i in _BY_PREFERENCE if _is_free(i, kept + [ELECTRON_ID] * electrons)]
    ids = SPLIT_IDS if split else tuple(free[:1]) if wanted is None else (wanted,)
    if not ids:
        raise DataError(f"The base file leaves no partner id free. Free one with {drop}.")
    if not all(_is_free(i, kept) for i in ids):
        instead = f"Use {option('partner_id', free[0])} with one block, or" if free else "Instead"
        raise RequestError(
            f"The base file has the partner id(s) {', '.join(map(str, kept))}, and RADEX would "
            f"add our id(s) {', '.join(map(str, ids))} to them. {instead} use {drop}."
        )
    return ids


def _is_free(candidate: int, kept: list[int]) -> bool:
    """RADEX adds blocks of one id, and ties the density of id 1 to those of 2 and 3."""
    return candidate not in kept and not (candidate in HYDROGEN_IDS and HYDROGEN_IDS & set(kept))


def density_note(ids: tuple[int, ...], collider: str, kept: list[int]) -> str:
    """Which density the user must give the reader program."""
    if ids == SPLIT_IDS:
        return (
            "Enter both densities, para-H2O as para-H2 (id 2) and ortho-H2O as ortho-H2 (id 3): "
            "RADEX would split a total at H2's ratio. SUBLIME reads one block only."
        )
    name = PARTNER_NAMES[ids[0]]
    note = f"Enter the total {collider} density where the program asks for {name} (id {ids[0]})."
    if HYDROGEN_IDS & set(kept):
        note += " Always enter H2 too, 2e-3 if there is none: RADEX silently adds 1e5 cm^-3."
    return note
