"""The schemes that turn a few cross sections into a rate. Each is a `Scheme`, and a line here."""

from typing import TYPE_CHECKING

from h2ocoll.common.loading import Registry

if TYPE_CHECKING:
    from h2ocoll.schemes.scheme import Scheme

SCHEMES: "Registry[Scheme]" = Registry(
    "scheme",
    __name__,
    {
        "paper": "paper:PAPER",
        "direct": "direct:DIRECT",
        "single-energy": "single_energy:SINGLE_ENERGY",
        "molrates-lte": "molrates:LTE",
        "molrates-nonlte": "molrates:NON_LTE",
    },
)
