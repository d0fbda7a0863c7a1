"""Runs on the Python that has LibreOffice's `uno` module: drives Calc as a user would, and prints what it saw."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import uno


def named(kind, name, value):
    pair = uno.createUnoStruct(f"com.sun.star.beans.{kind}")
    pair.Name, pair.Value = name, value
    return pair


def workers():
    found = subprocess.run(
        ["pgrep", "-u", str(os.getuid()), "-f", f"{sys.argv[1]}.*libreoffice.worker$"], capture_output=True, check=False
    )
    return list(map(int, found.stdout.split()))


pipe = f"pipe,name=xlrel{os.getpid()};urp;"
office = subprocess.Popen(["soffice", "--headless", "--norestore", f"--accept={pipe}"], stdout=subprocess.DEVNULL)
resolver = uno.getComponentContext().ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
context, seen = None, {}
for _ in range(300):
    with suppress(Exception):
        context = resolver.resolve(f"uno:{pipe}StarOffice.ComponentContext")
        break
    time.sleep(0.2)
desktop = context.ServiceManager.createInstance("com.sun.star.frame.Desktop")
try:
    document = desktop.loadComponentFromURL(
        Path("flange.xlsx").resolve().as_uri(), "_blank", 0, (named("PropertyValue", "Hidden", True),)
    )

    def cell(name):
        return document.NamedRanges.getByName(name).getReferredCells().getCellByPosition(0, 0)

    cell("torque_knm").Value = 30
    seen["beta"] = cell("beta").Value
    seen["workers"] = len(workers())
    os.kill(workers()[0], signal.SIGKILL)
    cell("torque_knm").Value = 20
    seen["beta after a kill"] = cell("beta").Value
    cell("torque_knm").Value = 30

    sheet = document.Sheets[0]
    typed = sheet.getCellRangeByName("L1")
    for formula in (
        "=REL_BETA(27;K1;19;3.8)",
        "=REL_BETA(27;0;19;4)",
        "=FLANGE_BOLTS(20;16;5.6;;;;K1)",
        "=REL_BETA(27;INDEX(K1:K3;2);19;3)",
        "=REL_BETA(27;-2.7;19;3.8)",
    ):
        typed.Formula = formula
        seen[formula] = typed.String
    explainer = context.ServiceManager.createInstanceWithContext("org.xlrel.Explain", context)
    seen["explanation"] = explainer.execute((named("NamedValue", "cell", typed),))
    typed.Formula = "=REL_BETA(8;3;3;4)"
    sheet.getCellRangeByName("M1:M2").setArrayFormula("=REL_BETA({8|13};3;3;4)")

    descriptions = context.ServiceManager.createInstance("com.sun.star.sheet.FunctionDescriptions")
    seen["help"] = {}
    for description in descriptions:
        fields = {pair.Name: pair.Value for pair in description}
        if "_" in fields["Name"]:
            seen["help"][fields["Name"]] = [
                fields["Description"],
                *([a.Name, a.Description] for a in fields.get("Arguments") or ()),
            ]
    document.storeToURL(
        Path("saved.xlsx").resolve().as_uri(), (named("PropertyValue", "FilterName", "Calc MS Excel 2007 XML"),)
    )
    document.close(True)
finally:
    with suppress(Exception):
        desktop.terminate()
    office.wait(60)
for _ in range(50):
    if workers():
        time.sleep(0.1)
seen["workers after closing"] = len(workers())
print(json.dumps(seen))
