"""Run by the system's Python, which has `uno`. It types into a hidden Calc as a user would.

Each line of input is a method of Calc with its arguments, and each line of output its result.
"""

import json
import subprocess
import sys
import time
import uuid

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException


def connect(pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
    for _ in range(1200):
        try:
            return resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ServiceManager")
        except NoConnectException:
            time.sleep(0.1)
    raise TimeoutError("LibreOffice did not start")


class Calc:
    def __init__(self, services):
        self.services = services
        self.desktop = services.createInstance("com.sun.star.frame.Desktop")
        self.document = None

    def _cells(self, address):
        return self.document.Sheets.getByIndex(0).getCellRangeByName(address)

    def open(self, url="private:factory/scalc"):
        if self.document:
            self.document.close(True)
        hidden = PropertyValue("Hidden", 0, True, 0)
        self.document = self.desktop.loadComponentFromURL(url, "_blank", 0, (hidden,))

    def save(self, url, kind):
        self.document.storeToURL(url, (PropertyValue("FilterName", 0, kind, 0),))

    def fill(self, address, rows):
        cells = tuple(tuple("" if cell is None else cell for cell in row) for row in rows)
        self._cells(address).setDataArray(cells)

    def type(self, address, formula):
        cells = self._cells(address)
        (cells.setArrayFormula if ":" in address else cells.setFormula)(formula)

    def read(self, address):
        cells = self._cells(address)
        return [
            [
                {"error": cells.getCellByPosition(at, row).String} if cell is None else cell
                for at, cell in enumerate(line)
            ]
            for row, line in enumerate(cells.getDataArray())
        ]

    def wizard(self, name):
        found = self.services.createInstance("com.sun.star.sheet.FunctionDescriptions")
        entry = {it.Name: it.Value for it in found.getByName(name)}
        return [entry["Description"], [[it.Name, it.Description] for it in entry["Arguments"]]]


def main():
    pipe = f"readiness{uuid.uuid4().hex}"
    command = ["soffice", "--headless", "--norestore", f"--accept=pipe,name={pipe};urp;"]
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL):
        calc = Calc(connect(pipe))
        try:
            for line in sys.stdin:
                step, *arguments = json.loads(line)
                try:
                    reply = [getattr(calc, step)(*arguments), None]
                except Exception as error:
                    reply = [None, repr(error)]
                print(json.dumps(reply), flush=True)
        finally:
            calc.desktop.terminate()


main()
