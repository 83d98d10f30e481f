{# What may stand in for each font of styles.xml: those of like widths by name, and then any of its
   PANOSE class, family and pitch. Word insists on the order of elements. #}
{% macro font(name, others, panose, family, pitch="variable") %}
<w:font w:name="{{ name }}">
<w:altName w:val="{{ others | join(",") }}"/><w:panose1 w:val="{{ panose }}"/><w:charset w:val="00"/>
<w:family w:val="{{ family }}"/><w:pitch w:val="{{ pitch }}"/>
</w:font>
{% endmacro %}
<w:fonts {{ namespaces }}>
{{ font("Arial", ["Liberation Sans", "Arimo", "Helvetica", "DejaVu Sans"], "020B0604020202020204", "swiss") }}
{{ font("Georgia", ["Gelasio", "Liberation Serif", "DejaVu Serif"], "02040502050405020303", "roman") }}
{{ font("Courier New", ["Liberation Mono", "Cousine", "DejaVu Sans Mono"], "02070309020205020404", "modern", "fixed") }}
</w:fonts>
