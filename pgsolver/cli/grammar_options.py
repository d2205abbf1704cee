"""Arguments that the `grammar` commands share."""

from typing import Annotated

from typer import Argument, Option

Name = Annotated[str, Argument(metavar="GRAMMAR", help="A .pg or .xml file, or a shipped name.")]
Categories = Annotated[list[str] | None, Option("--category", "-c", metavar="NAME", help="Only this category.")]
Ascii = Annotated[bool, Option("--ascii", help="Write the operators in ASCII.")]
Types = Annotated[list[str] | None, Option("--type", "-t", metavar="TYPE", help="Only this property type.")]
MinSupport = Annotated[float, Option(metavar="N", help="Hide induced properties with less support.")]
Top = Annotated[int, Option(metavar="N", min=0, help="How many entries of each list to show; 0 for all.")]
