using Azure.Core;
using Azure.Monitor.OpenTelemetry.Exporter;
using FunctionsRouter.Core.Telemetry;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using OpenTelemetry;
using OpenTelemetry.Resources;

namespace FunctionsRouter.Functions;

/// <summary>Without a destination nothing listens, and OpenTelemetry is not even loaded.</summary>
internal static class TelemetryExport
{
    public const string OtlpSetting = "OTEL_EXPORTER_OTLP_ENDPOINT";
    public const string InsightsSetting = "APPLICATIONINSIGHTS_CONNECTION_STRING";
    public const string InsightsIdentitySetting = "APPLICATIONINSIGHTS_AUTHENTICATION_STRING";

    public static IServiceCollection AddTelemetryExport(this IServiceCollection services, IConfiguration settings) =>
        string.IsNullOrEmpty(settings[OtlpSetting]) && string.IsNullOrEmpty(settings[InsightsSetting])
            ? services
            : AddExporters(services, settings);

    private static IServiceCollection AddExporters(IServiceCollection services, IConfiguration settings)
    {
        var telemetry = services
            .AddOpenTelemetry()
            .ConfigureResource(resource => resource.AddService(settings["OTEL_SERVICE_NAME"] ?? RouterTelemetry.Name))
            .WithTracing(tracing => tracing.AddSource(RouterTelemetry.Name))
            .WithMetrics(metrics => metrics.AddMeter(RouterTelemetry.Name));
        if (!string.IsNullOrEmpty(settings[OtlpSetting]))
        {
            telemetry.UseOtlpExporter();
        }

        if (!string.IsNullOrEmpty(settings[InsightsSetting]))
        {
            telemetry.UseAzureMonitorExporter();
            services
                .AddOptions<AzureMonitorExporterOptions>()
                .Configure<Lazy<TokenCredential>>(
                    (options, credential) =>
                    {
                        options.ConnectionString = settings[InsightsSetting];
                        options.Credential = settings[InsightsIdentitySetting] is null ? null : credential.Value;
                    }
                );
        }

        return services;
    }
}
