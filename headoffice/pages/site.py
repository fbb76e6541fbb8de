"""Head office's pages, wired."""

from fastapi import APIRouter

from headoffice.office import Office
from headoffice.pages.roles import ADMINS, ROLES
from headoffice.pages.storage import OfficeStorage
from serving.web.site import Site
from serving.web.words import Words


def page_routes(office: Office) -> APIRouter:
    site = Site(
        key="head office",
        title=Words("Центральный офис", "Head office"),
        package="headoffice.pages",
        storage=OfficeStorage(office.database),
        roles=ROLES,
        menu=(),
        actions={},
        auditors=ADMINS,
        zone=office.zone,
        clock=lambda: office.clock(),
    )
    site.get("/")(lambda visit: visit.redirect("/account"))
    return site.router
