// Assigned by the user, so that its roles exist before the app first starts.
param suffix string
param location string

resource identity 'Microsoft.ManagedIdentity/userAssignedIdentities@2024-11-30' = {
  name: 'id-${suffix}'
  location: location
}

output name string = identity.name
output principalId string = identity.properties.principalId
