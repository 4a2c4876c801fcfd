"""Every subcommand of a built program, with every format, model, algorithm and study."""

import json

from smoke import files
from smoke.trial import Trial, require

LAND, SEA = "hill-village", "sandbank"
_STUDIES = "turbines pareto area resolution sensitivity algorithms baselines spacing models fit"


def wake_models(trial: Trial) -> list[str]:
    return [line.split()[0] for line in trial.run("models").splitlines()]


def check_scores(trial: Trial) -> None:
    require("horns-rev-1" in trial.run("examples"), "the examples are missing")
    gwh = trial.score("iea37-16")["aep_gwh"]
    require(abs(gwh - 366.94157) < 1e-3, f"IEA Task 37's baseline gives {gwh} GWh")
    for model in wake_models(trial):
        efficiency = trial.score("iea37-16", "--wake", model)["efficiency"]
        require(0.3 < efficiency < 1, f"{model}: an efficiency of {efficiency}")
    trial.run("evaluate", "absent.wfd", status=2)


def check_imports(trial: Trial) -> None:
    for name, content, options, is_imported in files.CASES:
        for file_name, data in {name: content, **files.SIDECARS.get(name, {})}.items():
            (trial.folder / file_name).write_bytes(data)
        trial.run("import", "horns-rev-1", name, "-o", "in.wfd", *options)
        require(is_imported(trial.project("in.wfd")), f"{name} was not imported")
        if name in files.PICTURES:
            trial.run("export", "in.wfd", "map.svg")
            require(b"<image" in trial.read("map.svg"), f"{name} was not drawn")


def check_exports(trial: Trial) -> None:
    trial.run("new", "-o", "new.wfd")
    for extension in "csv", "xlsx", "geojson", "kml", "kmz", "shp", "zip", "gpkg", "yaml":
        name = f"Süd farm.{extension}"
        trial.run("export", "horns-rev-1", name)
        trial.run("import", "new.wfd", name, "-o", "back.wfd")
        project = trial.project("back.wfd")
        turbines = project["layouts"][project.get("active_layout", 0)]["turbines"]
        require(len(turbines) == 80, f"{name} came back with {len(turbines)} turbines")
    trial.run("import", "mosetti-a", "back.wfd", "-o", "in.wfd")
    for plot in "map", "wind-rose", "energy-rose", "curves", "speeds":
        trial.run("export", "horns-rev-1", "plot.png", "--plot", plot)
        require(len(trial.read("plot.png")) > 5000, f"{plot} is blank")


def check_optimizer(trial: Trial) -> None:
    classic = [("liu-1", name) for name in ("ga", "adaptive", "matrix", "monte-carlo")]
    for example, algorithm in ("iea37-16", "auto"), ("mosetti-a", "auto"), *classic:
        before, after = trial.score(example), _optimized(trial, example, "--algorithm", algorithm)
        if example == "iea37-16":
            require(after["aep_gwh"] > before["aep_gwh"], f"{example} got no better")
    trial.edit("better.wfd", goal={"objective": "energy", "count": [9, 9], "placement": "rows"})
    require(_optimized(trial, "better.wfd")["turbine_count"] == 9, "the rows are not full")


def check_land(trial: Trial) -> None:
    receptors = _optimized(trial, LAND)["receptors"]
    require(all(each["noise_db"] > 20 for each in receptors), "the houses hear nothing")
    require(any(each["flicker_hours"] for each in receptors), "the houses see no flicker")
    x, y = trial.project("better.wfd")["site"]["boundary"][0]["points"][0]
    trial.run("resource", "better.wfd", "-o", "land.wfd", "--mast", str(x), str(y))
    require(trial.project("land.wfd")["wind"]["resource"], "no resource grid was made")
    trial.run("export", "land.wfd", "land.gpkg")
    trial.run("export", "land.wfd", "houses.csv", "--table", "receptors")
    require(len(trial.read("houses.csv").splitlines()) > len(receptors), "houses are missing")


def check_sea(trial: Trial) -> None:
    require(_optimized(trial, SEA)["lcoe"] <= trial.score(SEA)["lcoe"], "energy got dearer")
    trial.edit("better.wfd", wake={"model": "turbopark", "blockage": True})
    options = "-o", "sea.wfd", "--time-limit", "1", "--json"
    routed = json.loads(trial.run("cables", "better.wfd", *options))
    require(len(routed["cables"]) == routed["turbine_count"], "a turbine has no cable")
    require(routed["blockage_loss"] > 0, "nothing is blocked")
    trial.run("export", "sea.wfd", "sea.yaml")
    trial.run("export", "sea.wfd", "cables.xlsx", "--table", "cables")


def check_studies(trial: Trial) -> None:
    """All but `rans`, which needs OpenFOAM."""
    for kind in _STUDIES.split():
        example = "liu-4" if kind == "area" else "mosetti-a"
        options = "--time-limit", "2", "-o", "study.png", "--json"
        require(json.loads(trial.run("study", kind, example, *options))["rows"], f"{kind}: no rows")


def check_reports(trial: Trial) -> None:
    for example in LAND, SEA:
        trial.run("report", example, "report.pdf")
        content = trial.read("report.pdf")
        require(content.startswith(b"%PDF") and b"/FontFile" in content, "the report has no text")


def _optimized(trial: Trial, project: str, *options: str) -> dict:
    limits = "--seed", "1", "--generations", "5", "--json"
    result = json.loads(trial.run("optimize", project, "-o", "better.wfd", *limits, *options))
    require(not result["violations"], f"{project} {' '.join(options)}: a rule is broken")
    return result
