using Azure.Core.Serialization;
using FunctionsRouter.Functions;
using Microsoft.Azure.Functions.Worker;
using Microsoft.Azure.Functions.Worker.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

var builder = FunctionsApplication.CreateBuilder(args);
builder.ConfigureFunctionsWebApplication();
builder.Services.AddRouter(builder.Configuration);

// Durable state is written in the same dialect under both hosts.
builder.Services.Configure<WorkerOptions>(options => options.Serializer = new JsonObjectSerializer(RouterJson.Options));
await builder.Build().RunAsync();
