' Generated from the function declarations.
Option Explicit

Public Const RDY_BUILD As String = "{{ fingerprint }}"
{% for function in functions %}

Public Function {{ function.name }}(
{%- for it in function.arguments %}{{ "Optional " if it.optional }}{{ it.name }} As Variant{{ ", " if not loop.last }}{% endfor -%}
) As Variant
    {{ function.name }} = RdyCall("{{ function.name }}", Array(
{%- for it in function.arguments %}RdyPack({{ it.name }}){{ ", " if not loop.last }}{% endfor -%}
))
End Function
{% endfor %}
