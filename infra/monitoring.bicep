param suffix string
param location string
param principalId string
param alertEmail string
param gigabytesPerDay int

var monitoringMetricsPublisher = '3913510d-42f4-4e42-8a64-420c390055eb'

// Each query gives a row when something is wrong.
var alerts = [
  {
    name: 'circuit-open'
    description: 'A model\'s circuit has opened.'
    query: 'customMetrics | where name == "router.circuits.opened" and valueSum > 0'
  }
  {
    name: 'frequent-failover'
    description: 'Over a tenth of the requests of the last 15 minutes needed a fallback.'
    query: 'customMetrics | summarize failovers = sumif(valueSum, name == "router.failovers"), total = sumif(valueSum, name == "router.requests") | where failovers >= 10 and failovers > 0.1 * total'
  }
]

resource workspace 'Microsoft.OperationalInsights/workspaces@2025-02-01' = {
  name: 'log-${suffix}'
  location: location
  properties: {
    sku: { name: 'PerGB2018' }
    retentionInDays: 30
    workspaceCapping: { dailyQuotaGb: gigabytesPerDay }
  }
}

resource insights 'Microsoft.Insights/components@2020-02-02' = {
  name: 'appi-${suffix}'
  location: location
  kind: 'web'
  properties: {
    Application_Type: 'web'
    WorkspaceResourceId: workspace.id
    DisableLocalAuth: true
  }
}

resource access 'Microsoft.Authorization/roleAssignments@2022-04-01' = {
  scope: insights
  name: guid(insights.id, principalId, monitoringMetricsPublisher)
  properties: {
    principalId: principalId
    principalType: 'ServicePrincipal'
    roleDefinitionId: subscriptionResourceId('Microsoft.Authorization/roleDefinitions', monitoringMetricsPublisher)
  }
}

resource recipients 'Microsoft.Insights/actionGroups@2023-01-01' = {
  name: 'ag-${suffix}'
  location: 'global'
  properties: {
    groupShortName: 'router'
    enabled: true
    emailReceivers: empty(alertEmail) ? [] : [{ name: 'owner', emailAddress: alertEmail, useCommonAlertSchema: true }]
  }
}

resource rules 'Microsoft.Insights/scheduledQueryRules@2023-12-01' = [
  for alert in alerts: {
    name: '${alert.name}-${suffix}'
    location: location
    properties: {
      description: alert.description
      enabled: true
      severity: 2
      scopes: [insights.id]
      evaluationFrequency: 'PT5M'
      windowSize: 'PT15M'
      autoMitigate: true
      // The table does not exist until the first metric arrives.
      skipQueryValidation: true
      criteria: {
        allOf: [{ query: alert.query, timeAggregation: 'Count', operator: 'GreaterThan', threshold: 0 }]
      }
      actions: { actionGroups: [recipients.id] }
    }
  }
]

output name string = insights.name

// The exporter's own default, five traces a second from each instance, could reach the daily cap.
output settings object = {
  OTEL_TRACES_SAMPLER: 'microsoft.rate_limited'
  OTEL_TRACES_SAMPLER_ARG: '1'
}
