<?xml version="1.0" encoding="UTF-8"?>
{# There is no mastery score, or Moodle would end the attempt by itself. #}
<manifest identifier="{{ identifier }}-package" version="1"
    xmlns="http://www.imsproject.org/xsd/imscp_rootv1p1p2"
    xmlns:adlcp="http://www.adlnet.org/xsd/adlcp_rootv1p2">
  <metadata>
    <schema>ADL SCORM</schema>
    <schemaversion>1.2</schemaversion>
  </metadata>
  <organizations default="{{ identifier }}-course">
    <organization identifier="{{ identifier }}-course">
      <title>{{ title }}</title>
      <item identifier="{{ identifier }}" identifierref="{{ identifier }}-files" isvisible="true">
        <title>{{ title }}</title>
      </item>
    </organization>
  </organizations>
  <resources>
    <resource identifier="{{ identifier }}-files" type="webcontent" adlcp:scormtype="sco" href="{{ launch }}">
{% for file in files %}
      <file href="{{ file }}"/>
{% endfor %}
    </resource>
  </resources>
</manifest>
