"""Prints what a GIR file promises, a line for each name, without its documentation."""

import sys
from xml.etree import ElementTree

IGNORED = {"doc", "doc-deprecated", "docsection", "source-position"}
SIGNATURE = {"parameters", "parameter", "instance-parameter", "return-value", "type", "array",
             "varargs", "attribute"}


def local(name):
    return name.rpartition("}")[2]


def children(element):
    return [child for child in element if local(child.tag) not in IGNORED]


def describe(element):
    words = [f"{local(key)}={value}" for key, value in sorted(element.items()) if key != "name"]
    for child in children(element):
        if local(child.tag) in SIGNATURE:
            label = child.get("name") or local(child.tag)
            inside = describe(child)
            words.append(f"{label}({inside})" if inside else label)
    return " ".join(words)


def surface(element, prefix):
    for child in children(element):
        if local(child.tag) not in SIGNATURE:
            name = f"{prefix}.{child.get('name')}"
            yield f"{name} {local(child.tag)} {describe(child)}".rstrip()
            yield from surface(child, name)


namespace = ElementTree.parse(sys.argv[1]).find("{*}namespace")
print(*sorted(surface(namespace, namespace.get("name"))), sep="\n")
