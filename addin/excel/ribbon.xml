<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui">
  <ribbon>
    <tabs>
      <tab id="readiness" label="Readiness">
{% for group, buttons in groups.items() %}
        <group id="group{{ loop.index }}" label="{{ group }}">
{% for it in buttons %}
          <button id="{{ it.name }}" label="{{ it.label }}" size="large" imageMso="{{ it.icon }}"
                  screentip="{{ it.label }}" supertip="{{ it.help }}"
                  onAction="{{ it.action if it.action is string else 'RdyOnPress' }}"/>
{% endfor %}
        </group>
{% endfor %}
      </tab>
    </tabs>
  </ribbon>
</customUI>
