<?xml version="1.0"?>
<opsa-mef>
  <define-fault-tree name="cooling">
    <define-gate name="no-cooling">
      <label>The reactor is not cooled</label>
      <or>
        <basic-event name="tank"/>
        <gate name="no-flow"/>
      </or>
    </define-gate>
    <define-gate name="no-flow">
      <label>Two of the three trains are down</label>
      <atleast min="2">
        <gate name="train-a"/>
        <gate name="train-b"/>
        <gate name="train-c"/>
      </atleast>
    </define-gate>
    <define-gate name="train-a">
      <or><basic-event name="pump-a"/><gate name="no-power"/></or>
    </define-gate>
    <define-gate name="train-b">
      <or><basic-event name="pump-b"/><gate name="no-power"/></or>
    </define-gate>
    <define-gate name="train-c">
      <or><basic-event name="turbine"/><house-event name="maintenance"/></or>
    </define-gate>
    <define-gate name="no-power">
      <and><basic-event name="grid"/><basic-event name="diesel"/></and>
    </define-gate>
  </define-fault-tree>
  <model-data>
    <define-parameter name="pump-failure"><float value="0.01"/></define-parameter>
    <define-basic-event name="tank"><label>The tank leaks</label><float value="1e-4"/></define-basic-event>
    <define-basic-event name="pump-a"><parameter name="pump-failure"/></define-basic-event>
    <define-basic-event name="pump-b"><parameter name="pump-failure"/></define-basic-event>
    <define-basic-event name="turbine"><float value="0.04"/></define-basic-event>
    <define-basic-event name="grid"><label>Outside power is lost</label><float value="0.02"/></define-basic-event>
    <define-basic-event name="diesel"><float value="0.03"/></define-basic-event>
    <define-house-event name="maintenance"><constant value="false"/></define-house-event>
  </model-data>
</opsa-mef>
