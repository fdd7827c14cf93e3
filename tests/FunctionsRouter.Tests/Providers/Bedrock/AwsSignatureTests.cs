using System.Text;
using FunctionsRouter.Core.Providers;

namespace FunctionsRouter.Tests.Providers;

public class AwsSignatureTests
{
    // The signatures are those that botocore 1.43 makes for the same requests. Nothing is sent.
    [Theory]
    [InlineData(
        "POST",
        "https://bedrock.example.test/model/us.anthropic.claude-haiku-4-5-20251001-v1%3A0/converse",
        "{\"text\":\"é\"}",
        "bedrock",
        null,
        "host;x-amz-date, Signature=10fed7985715f9eeb7652d31eff13406e72b58b5687ac0f91a8434e0fc472931"
    )]
    [InlineData(
        "POST",
        "http://127.0.0.1:8080/aws/model/arn%3Aaws%3Abedrock%3Aeu-west-1%3A1%3Ainference-profile%2Fx/converse-stream",
        "{}",
        "bedrock",
        "fake/token+1==",
        "host;x-amz-date;x-amz-security-token, Signature=9f1b6d6c25b695791578884a672297dfd909c3b06d4b0dd7890dd448b2964dd4"
    )]
    [InlineData(
        "GET",
        "https://bedrock.example.test/async-invoke?maxResults=1&a-b=x%20y&a=",
        "",
        "bedrock",
        null,
        "host;x-amz-date, Signature=9ddd6662792ee8719e9c7692c686e2c528005a8f1d80ffae99985b7b35ff2367"
    )]
    [InlineData(
        "GET",
        "https://files.example.test/a%20b/c%2Bd.pdf?versionId=3",
        "",
        "s3",
        "fake/token+1==",
        "host;x-amz-content-sha256;x-amz-date;x-amz-security-token, Signature=a8f80cd8f63196e379adaaa0fb914d3867b06efeb70ff89d26f6352f1d036dd0"
    )]
    public void A_signature_is_that_of_AWSs_own_library(
        string method,
        string url,
        string body,
        string service,
        string? token,
        string expected
    )
    {
        using var request = new HttpRequestMessage(new(method), url);

        AwsSignature.Sign(
            request,
            Encoding.UTF8.GetBytes(body),
            new("FAKEKEYID", "fake-secret", token),
            service,
            "eu-west-1",
            new(2026, 1, 2, 5, 4, 5, TimeSpan.FromHours(2))
        );

        Assert.Equal(
            $"AWS4-HMAC-SHA256 Credential=FAKEKEYID/20260102/eu-west-1/{service}/aws4_request, SignedHeaders={expected}",
            request.Headers.NonValidated["Authorization"].ToString()
        );
    }
}
