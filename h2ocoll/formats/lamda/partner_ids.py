"""Water has no partner id of its own. Choose ones that reader programs will keep apart."""

from h2ocoll.audience import option
from h2ocoll.errors import DataError, RequestError
from h2ocoll.formats.lamda.model import ELECTRON_ID, NO_ID, PARTNER_NAMES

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
    if NO_ID in kept:
        raise DataError(
            "A block of the base file has no partner id, so no reader could use it. Start its "
            f"partner line with an id, or leave it out with {option('drop_partners', [NO_ID])}."
        )
    if len(set(kept)) < len(kept) or not set(kept) <= set(PARTNER_NAMES):
        raise DataError(
            f"The base file has the partner ids {kept}, but readers need distinct ids from 1 to 7. "
            f"Correct them, or leave some out with {drop}."
        )
    if electrons and ELECTRON_ID in (*kept, wanted):
        other = f"use {option('drop_partners', [ELECTRON_ID])}"
        if wanted == ELECTRON_ID:
            other = option("partner_id")
        raise RequestError(
            f"Two blocks would have the electrons' id {ELECTRON_ID}, and RADEX would add them. "
            f"Drop {option('electrons')}, or {other}."
        )
    taken = [*kept, ELECTRON_ID] if electrons else kept
    free = [candidate for candidate in _BY_PREFERENCE if _is_free(candidate, taken)]
    if split:
        ids: tuple[int, ...] = SPLIT_IDS
    elif wanted is not None:
        ids = (wanted,)
    elif free:
        ids = (free[0],)
    else:
        raise DataError(f"The base file leaves no partner id free. Free one with {drop}.")
    if not all(_is_free(candidate, kept) for candidate in ids):
        instead = f"Use {option('partner_id', free[0])} with one block, or" if free else "Instead"
        raise RequestError(
            f"The base file has the partner id(s) {', '.join(map(str, kept))}, and RADEX would "
            f"add our id(s) {', '.join(map(str, ids))} to them. {instead} use {drop}."
        )
    return ids


def _is_free(candidate: int, kept: list[int]) -> bool:
    """RADEX adds blocks of one id, and adds id 1 to ids 2 and 3. Those two may stand together."""
    together = {candidate, *kept}
    clashes = candidate in (1, *SPLIT_IDS) and 1 in together and not together.isdisjoint(SPLIT_IDS)
    return candidate not in kept and not clashes


def density_note(ids: tuple[int, ...], collider: str, kept: list[int]) -> str:
    """Which density the user must give the reader program."""
    if ids == SPLIT_IDS:
        name = "H2O" if collider == "water" else collider
        return (
            f"Enter both densities, para-{name} as para-H2 (id 2) and ortho-{name} as ortho-H2 "
            "(id 3): "
            "RADEX would split a total at H2's ratio. SUBLIME reads one block only."
        )
    name = PARTNER_NAMES[ids[0]]
    note = f"Enter the total {collider} density where the program asks for {name} (id {ids[0]})."
    if {1, *SPLIT_IDS} & set(kept) and ids[0] not in SPLIT_IDS:
        note += " Always enter H2 too, 2e-3 if there is none: RADEX silently adds 1e5 cm^-3."
    return note
