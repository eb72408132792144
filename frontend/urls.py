from django.urls import path

from simulations.models import Run

from .api import api
from .views import (
    accounts,
    analyses,
    downloads,
    home,
    lab,
    networks,
    planning,
    runs,
    studies,
    uploads,
)

urlpatterns = [
    path("", home.home, name="home"),
    path("healthz", home.healthz, name="healthz"),
    path("examples/", home.gallery, name="gallery"),
    path("examples/open/", home.open_example, name="open-example"),
    path("studies/", studies.studies, name="studies"),
    path("studies/<int:key>/", studies.study, name="study"),
    path("sign-in/", accounts.sign_in, name="sign-in"),
    path("sign-in/<slug:secret>", accounts.sign_in_by_link, name="sign-in-link"),
    path("sign-out/", accounts.sign_out, name="sign-out"),
    path("account/", accounts.account, name="account"),
    path("account/tokens/<int:key>/revoke/", accounts.revoke_token, name="revoke-token"),
    path("people/", accounts.people, name="people"),
    path("upload/", uploads.upload, name="upload"),
    path("upload/template.<slug:extension>", downloads.template_file, name="template-file"),
    path("networks/<int:key>/", networks.network, name="network"),
    path("networks/<int:key>/add/", uploads.upload, name="add-files"),
    path("networks/<int:key>/edit/", networks.edit, name="edit-network"),
    path("networks/<int:key>/share/", networks.share, name="share-network"),
    path("networks/<int:key>/delete/", networks.delete, name="delete-network"),
    path(
        "networks/<int:key>/network.<slug:extension>", downloads.network_file, name="network-file"
    ),
    path("networks/<int:key>/compare/", runs.new_run, name="new-run"),
    path("networks/<int:key>/optimize/", planning.optimize, name="optimize"),
    path("runs/<int:key>/", runs.run, name="run"),
    path("runs/<int:key>/cancel/", runs.cancel, name="cancel-run"),
    path("runs/<int:key>/again/", runs.again, name="run-again"),
    path("runs/<int:key>/delete/", runs.delete, name="delete-run"),
    path("runs/<int:key>/plan/", runs.plan, name="plan"),
    path("runs/<int:key>/details/", runs.details, name="details"),
    path("runs/<int:key>/lab/", lab.open_lab, name="lab"),
    path("runs/<int:key>/worst-cases/", analyses.analysis, {"kind": Run.Kind.SWEEP}, "sweep"),
    path(
        "runs/<int:key>/availability/",
        analyses.analysis,
        {"kind": Run.Kind.AVAILABILITY},
        "availability",
    ),
    path("runs/<int:key>/buy/", analyses.analysis, {"kind": Run.Kind.PURCHASES}, "purchases"),
    path("runs/<int:key>/apply/", planning.apply_purchases, name="apply-purchases"),
    path("runs/<int:key>/reports/", runs.report_list, name="reports"),
    path("runs/<int:key>/plans/<slug:strategy>.json", downloads.plan_file, name="plan-file"),
    path("runs/<int:key>/report.<slug:extension>", downloads.report_file, name="report-file"),
    path("runs/<int:key>/tables/<slug:name>.csv", downloads.table_file, name="table-file"),
    path("runs/<int:key>/image", downloads.image_file, name="image-file"),
    path("runs/<int:key>/rates.csv", downloads.rates_file, name="rates-file"),
    path("scenarios/<uuid:key>/", lab.scenario, name="scenario"),
    path("scenarios/<uuid:key>/outcomes/", lab.outcomes, name="outcomes"),
    path("api/v1/", api.urls),
]
