' Help in the function wizard, generated from the function declarations.
Option Explicit
Option Private Module

Public Function RdyDescribe() As Boolean
    On Error GoTo notYet
{% for function in functions %}
    Describe_{{ function.name }}
{% endfor %}
    ThisWorkbook.Saved = True
    RdyDescribe = True
notYet:
End Function
{% for function in functions %}

Private Sub Describe_{{ function.name }}()
    Dim texts(1 To {{ function.arguments | length }}) As String
{% for it in function.arguments %}
    texts({{ loop.index }}) = {{ it.help | vba }}
{% endfor %}
    Application.MacroOptions Macro:="'" & ThisWorkbook.Name & "'!{{ function.name }}", _
        Description:={{ function.help | vba }}, _
        Category:="Readiness", ArgumentDescriptions:=texts
End Sub
{% endfor %}
