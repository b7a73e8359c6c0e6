"""The type stubs name what the namespaces have, and nothing else."""
import ast
import pathlib

import support
from gi.repository import GcObj

STUBS = pathlib.Path(__file__).parents[2] / "gir/python/gi-stubs/repository"


def declared(body):
    names = {getattr(node, "name", None) or getattr(getattr(node, "target", None), "id", "_")
             for node in body}
    return {name for name in names if not name.startswith("_")}


class Stubs(support.TestCase):
    def setUp(self):
        super().setUp()
        self.body = ast.parse((STUBS / "GcObj.pyi").read_text()).body

    def test_the_namespace(self):
        public = {name for name in dir(GcObj) if not name.startswith("_")
                  and not name.endswith("Class")}
        self.assertEqual(declared(self.body), public)

    def test_the_classes(self):
        for node in self.body:
            if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
                with self.subTest(node.name):
                    cls, names = getattr(GcObj, node.name), declared(node.body)
                    self.assertEqual({name for name in names if not hasattr(cls, name)}, set())
                    methods = cls.__info__.get_methods() if hasattr(cls, "__info__") else []
                    self.assertEqual({method.get_name() for method in methods} - names, set())


if __name__ == "__main__":
    support.main()
