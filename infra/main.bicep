targetScope = 'subscription'

@minLength(1)
@maxLength(40)
@description('Names the resource group, and keeps the names of its resources unique.')
param environmentName string

@description('A region that offers Flex Consumption.')
param location string

@secure()
@minLength(24)
@description('The key that may call everything. Make a long random one.')
param adminKey string

@secure()
@description('Provider keys by setting name, such as OPENAI_API_KEY. Empty ones are left out.')
param providerKeys object = {}

@description('Also create an Azure OpenAI account, and route to it.')
param deployOpenAI bool = false

@description('Comma-separated regions, each of which gets an Azure OpenAI account. Together they are one pool. Default: the app\'s region.')
param openAIRegions string = ''

@description('The Azure OpenAI model. Azure closes a model to new customers well before it retires it.')
param openAIModel string = 'gpt-5.4-mini'

@description('The version of that model.')
param openAIVersion string = '2026-03-17'

@description('The type of deployment. Quota is given for each type and region.')
param openAISku string = 'GlobalStandard'

@minValue(1)
@description('Thousands of tokens a minute, in each region.')
param openAICapacity int = 50

@secure()
@description('Further app settings. Provisioning replaces all settings, so it erases any that were made by hand.')
param appSettings object = {}

@description('Replace instances in batches, and let each finish its work. Otherwise a deployment ends them all by force.')
param rollingUpdates bool = false

@description('Who may fill the documents container.')
param deployerId string = deployer().objectId

@minValue(1)
@description('Log Analytics takes in no more than this in a day. Past it, the alerts see nothing.')
param logGigabytesPerDay int = 1

@minValue(0)
@description('Instances kept warm for HTTP, and as many for runs. With 0 it scales to zero.')
param alwaysReady int = 0

@description('Comma-separated origins for the platform\'s own CORS, which answers preflights before the app does.')
param corsOrigins string = ''

@description('Where alerts are sent. Without an address they show only in the portal.')
param alertEmail string = ''

var suffix = uniqueString(subscription().id, environmentName, location)

// The portal writes 'Sweden Central' for swedencentral. A union leaves out repeats.
var home = toLower(replace(location, ' ', ''))
var listed = union(filter(split(toLower(replace(openAIRegions, ' ', '')), ','), region => !empty(region)), [])
var regions = empty(listed) && deployOpenAI ? [home] : listed

resource group 'Microsoft.Resources/resourceGroups@2025-04-01' = {
  name: 'rg-${environmentName}'
  location: location
  tags: { 'azd-env-name': environmentName }
}

module identity 'identity.bicep' = {
  scope: group
  params: { suffix: suffix, location: location }
}

module storage 'storage.bicep' = {
  scope: group
  params: { suffix: suffix, location: location, principalId: identity.outputs.principalId, deployerId: deployerId }
}

module vault 'vault.bicep' = {
  scope: group
  params: {
    suffix: suffix
    location: location
    principalId: identity.outputs.principalId
    keys: union(providerKeys, { ROUTER_ADMIN_KEY: adminKey })
  }
}

module monitoring 'monitoring.bicep' = {
  scope: group
  params: {
    suffix: suffix
    location: location
    principalId: identity.outputs.principalId
    alertEmail: alertEmail
    gigabytesPerDay: logGigabytesPerDay
  }
}

module openAI 'openai.bicep' = [
  for region in regions: {
    scope: group
    params: {
      // A name follows from its region, so a change to the list leaves the other accounts as they are.
      name: region == home ? 'oai-${suffix}' : 'oai-${region}-${suffix}'
      location: region
      principalId: identity.outputs.principalId
      model: openAIModel
      version: openAIVersion
      sku: openAISku
      capacity: openAICapacity
    }
  }
]

module app 'app.bicep' = {
  scope: group
  params: {
    suffix: suffix
    location: location
    identityName: identity.outputs.name
    storageName: storage.outputs.name
    packageContainer: storage.outputs.packageContainer
    insightsName: monitoring.outputs.name
    alwaysReady: alwaysReady
    rollingUpdates: rollingUpdates
    corsOrigins: filter(map(split(corsOrigins, ','), origin => trim(origin)), origin => !empty(origin))
    openAIEndpoints: [for (region, i) in regions: openAI[i].outputs.endpoint]
    openAIDeployment: openAIModel
    moreSettings: union(monitoring.outputs.settings, vault.outputs.references, appSettings)
  }
}

output ROUTER_URL string = app.outputs.url
output AZURE_RESOURCE_GROUP string = group.name
output ROUTER_APP_ID string = app.outputs.id
output ROUTER_STORAGE_ACCOUNT string = storage.outputs.name
output ROUTER_OPENAI_ENDPOINTS string[] = [for (region, i) in regions: openAI[i].outputs.endpoint]
