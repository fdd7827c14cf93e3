using Azure.Core;
using Azure.Monitor.OpenTelemetry.Exporter;
using FunctionsRouter.Core.Telemetry;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using OpenTelemetry;
using OpenTelemetry.Exporter;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace FunctionsRouter.Functions;

/// <summary>Without a destination nothing listens, and OpenTelemetry is not even loaded.</summary>
internal static class TelemetryExport
{
    public const string OtlpSetting = "OTEL_EXPORTER_OTLP_ENDPOINT";
    public const string InsightsSetting = "APPLICATIONINSIGHTS_CONNECTION_STRING";
    public const string InsightsIdentitySetting = "APPLICATIONINSIGHTS_AUTHENTICATION_STRING";

    private const string TracesSetting = "OTEL_EXPORTER_OTLP_TRACES_ENDPOINT";
    private const string LangfusePath = "/api/public/otel";

    public static IServiceCollection AddTelemetryExport(this IServiceCollection services, IConfiguration settings) =>
        new[] { OtlpSetting, TracesSetting, InsightsSetting }.All(name => string.IsNullOrEmpty(settings[name]))
            ? services
            : AddExporters(services, settings);

    /// <summary>Set if OTLP is to carry traces alone: no other signal has an address, or that address is Langfuse's, which takes no other.</summary>
    private static Uri? TracesOnlyAddress(IConfiguration settings)
    {
        string? Read(string name) => settings[name] is { Length: > 0 } value ? value : null;

        var common = Read(OtlpSetting)?.TrimEnd('/');
        var address =
            common is null ? Read(TracesSetting)
            : common.EndsWith(LangfusePath, StringComparison.Ordinal)
            && (Read("OTEL_EXPORTER_OTLP_METRICS_ENDPOINT") ?? Read("OTEL_EXPORTER_OTLP_LOGS_ENDPOINT")) is null
                ? Read(TracesSetting) ?? $"{common}/v1/traces"
            : null;
        return Uri.TryCreate(address, UriKind.Absolute, out var uri) ? uri : null;
    }

    private static void SendTracesTo(Uri address, OtlpExporterOptions options, IConfiguration settings)
    {
        // The exporter's default is gRPC, which Langfuse does not speak.
        var protocol = settings["OTEL_EXPORTER_OTLP_TRACES_PROTOCOL"] ?? settings["OTEL_EXPORTER_OTLP_PROTOCOL"];
        var isHttp = protocol == "http/protobuf" || address.AbsolutePath.EndsWith("/v1/traces", StringComparison.Ordinal);
        options.Protocol = isHttp ? OtlpExportProtocol.HttpProtobuf : OtlpExportProtocol.Grpc;
        options.Endpoint = address;
        options.Headers = settings["OTEL_EXPORTER_OTLP_TRACES_HEADERS"] ?? options.Headers;
    }

    private static IServiceCollection AddExporters(IServiceCollection services, IConfiguration settings)
    {
        var telemetry = services
            .AddOpenTelemetry()
            .ConfigureResource(resource => resource.AddService(settings["OTEL_SERVICE_NAME"] ?? RouterTelemetry.Name))
            .WithTracing(tracing => tracing.AddSource(RouterTelemetry.Name))
            .WithMetrics(metrics => metrics.AddMeter(RouterTelemetry.Name));
        if (TracesOnlyAddress(settings) is { } address)
        {
            telemetry.WithTracing(tracing => tracing.AddOtlpExporter(options => SendTracesTo(address, options, settings)));
        }
        else if (!string.IsNullOrEmpty(settings[OtlpSetting]))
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
